-- Sets the global `sqlite3` to the module `lsqlite3`, and loads `lua_utils`.
require 'lua_utils'

sqlite3 = require 'lsqlite3'
return sqlite3
