"""Generated road networks, and Routino as the peer on a real one."""
