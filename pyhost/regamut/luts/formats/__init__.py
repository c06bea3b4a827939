"""One module for each file format, with `read(scanner)` and `write(table, header)`."""
