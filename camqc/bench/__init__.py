"""The one flow, without Qt: measure or open, judge, store, report. Start at flow.py."""
