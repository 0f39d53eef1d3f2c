-- The licence of DB-IP's data asks for this link on every page that uses it, which most do.
return { order = 110, build = function() return { part = 'credit' } end }
