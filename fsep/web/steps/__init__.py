"""What each form does: it starts tasks, and gives the work that follows from the work before."""
