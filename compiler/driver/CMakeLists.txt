# The hedgec program.
