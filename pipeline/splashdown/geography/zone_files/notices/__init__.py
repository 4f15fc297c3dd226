"""Zones from maritime and aviation notices: text, then positions, then areas, then outlines."""
