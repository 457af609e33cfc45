"""The four charts of the Design page, as plain data that the browser draws."""
