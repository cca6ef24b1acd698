// The build makes one file of this: the rest of the compiler would add 1.8 MB to an install.
export = require('coffeescript/lib/coffeescript/lexer') as unknown;
