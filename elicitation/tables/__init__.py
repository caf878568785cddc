"""Reading and writing people's tables: CSV, TSV, workbooks, Stata, SPSS and data frames."""
