-- Global helpers for flow tables. Loads `lua_utils`.
require 'lua_utils'

local TCP_FLAGS = { 'FIN', 'SYN', 'RST', 'PUSH', 'ACK', 'URG' }

--- The name or else the address of the end `"cli"` or `"srv"`, as text that is not yet escaped.
function flowinfo2hostname(flow, side)
  return flow[side .. '.host'] or flow[side .. '.ip']
end

--- The names of the bits in `tcp_flags`, such as `SYN ACK`.
function formatTcpFlags(flags)
  local names = {}
  for position, name in ipairs(TCP_FLAGS) do
    if bit.band(flags, 2 ^ (position - 1)) ~= 0 then names[#names + 1] = name end
  end
  return table.concat(names, ' ')
end
