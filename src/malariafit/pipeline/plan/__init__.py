"""From the config to slices: everything is read and checked here, before any job starts."""
