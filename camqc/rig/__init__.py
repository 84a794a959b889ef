"""Protocols, ports, drivers, acquisition and the simulator."""
