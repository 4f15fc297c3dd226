"""Trajectories as other tools write and read them: tables and CCSDS OEM."""
