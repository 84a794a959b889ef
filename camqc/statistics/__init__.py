"""Many inspections together: control charts, capability and gauge studies."""
