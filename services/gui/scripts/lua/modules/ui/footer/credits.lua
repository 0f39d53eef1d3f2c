-- The licence of DB-IP's data asks for this link on every page that uses it, which most do.
local parts = require 'ui.parts'

return {
  order = 110,
  build = function() return parts.link('IP Geolocation by DB-IP', 'https://db-ip.com', 'credit') end,
}
