"""Reading and writing people's tables: CSV, TSV, Excel, Stata, SPSS and data frames."""
