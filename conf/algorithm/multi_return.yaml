# The paper's algorithm: a second return finds the neutral axis.
name: multi_return
