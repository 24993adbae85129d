"""The `Network` type, file readers, generators and the catalogue of data sets."""
