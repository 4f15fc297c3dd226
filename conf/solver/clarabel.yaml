# The subproblem with its states eliminated, through Clarabel.
name: clarabel
