"""The API of participants, room displays and programs that facilitate."""
