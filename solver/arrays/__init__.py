"""A problem in the arrays that kernels take, and what can be read off them."""
