"""Missions for autopilots."""
