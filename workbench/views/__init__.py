"""The pages that upload files, show an entry, correct a record and repair a project."""
