"""What paths and tours share: the fleet, penalties, schedules, and the run of a method."""
