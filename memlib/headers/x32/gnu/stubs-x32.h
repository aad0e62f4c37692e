/* The one header that a 32-bit build needs from the multilib packages. It may be empty. */
