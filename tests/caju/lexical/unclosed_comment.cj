numero x.
{ never
closed
