"""Other tools' formats, one to a module. `catalogue` lists their readers."""
