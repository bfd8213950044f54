# Generated sources of hdrlift_display.
