"""Tables, part and rig files, reports and exports."""
