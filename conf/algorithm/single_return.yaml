# The paper's baseline: one return, and no neutral axis.
name: single_return
