-- The same as `dkjson`.
return require 'dkjson'
