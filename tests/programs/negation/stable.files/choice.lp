#include "items.lp".
1 { pick(X) : item(X) } 1.
#show pick/1.
