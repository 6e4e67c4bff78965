"""The master by run: looms flow from article to article, and each column is one run."""
