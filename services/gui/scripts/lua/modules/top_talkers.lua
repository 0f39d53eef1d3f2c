-- The busiest hosts of the selected interface. Loads `lua_utils`.
require 'lua_utils'

local function ranking(sort, counter, limit)
  local ranked = {}
  for i, host in ipairs(interface.getHostsPage({ sort = sort, limit = limit }) or {}) do
    ranked[i] = { address = hostinfo2hostkey(host), label = host.name, value = host[counter] }
  end
  return ranked
end

--- `senders` and `receivers`, each an array of `{address, label, value}` by bytes; ten by default.
function topTalkers(limit)
  limit = limit or 10
  return { senders = ranking('-sent', 'bytes.sent', limit), receivers = ranking('-received', 'bytes.rcvd', limit) }
end
