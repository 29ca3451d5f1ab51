# The module that generates code.
