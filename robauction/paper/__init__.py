"""The numbered results of Koçyiğit, Bayrak and Pınar (2017) as code that can be checked on a scenario."""
