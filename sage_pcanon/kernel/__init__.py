"""The compiled loops. Private: they trade in integers and arrays, and know no Sage."""
