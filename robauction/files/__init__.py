"""Reading and writing what users keep: scenario files, sheets, links and exports."""
