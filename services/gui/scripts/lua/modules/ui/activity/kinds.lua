-- The kinds of aggregation, in the order of their tabs. `number` and `ntopng` are what ntopng calls them.
local list = require 'ui.list'

local kinds = {
  { name = 'domain', number = '2', label = 'Domain', plural = 'Domains', ntopng = 'Domain Name' },
  { name = 'server', number = '1', label = 'Server', plural = 'Servers', ntopng = 'Server Name' },
  { name = 'os', number = '3', label = 'System', plural = 'Systems', ntopng = 'Operating System' },
  { name = 'client', number = '0', label = 'Client', plural = 'Clients behind proxies', ntopng = 'Client Name' },
  { name = 'registrar', number = '4', label = 'Registrar', plural = 'Registrars', ntopng = 'Registrar Name' },
}

--- By name or number; nil for anything else.
function kinds.find(wanted)
  return list.find(kinds, function(kind) return kind.name == wanted or kind.number == wanted end)
end

return kinds
