"""The kinds of task. Each search is compiled into a table that browser and server both walk."""
