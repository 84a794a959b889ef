"""Users' files, in and out: tables, parts, rigs, readings and journals."""
