"""Between Granian and Django: all waiting for a slow or silent device is done here.

It is done on an event loop, where it costs no thread and no database connection. Django gets a
request once all of it has arrived, and is finished with a reply before the device has read it.
"""
