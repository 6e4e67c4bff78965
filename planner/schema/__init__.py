"""What a book may hold: one declaration for each column and setting, and the checks that follow from them."""
