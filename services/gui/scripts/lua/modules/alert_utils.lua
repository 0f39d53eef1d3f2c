-- Names for the numbers in an alert. Loads `lua_utils`.
require 'lua_utils'

local LEVELS = { [0] = 'Info', 'Warning', 'Error' }
local TYPES = {
  [0] = 'TCP SYN Flood', 'Flows Flood', 'Threshold Cross', 'Blacklist Host', 'Periodic Activity', 'Quota Exceeded',
  [100] = 'Port Scan', [101] = 'Host Scan', [102] = 'New Device', [103] = 'Flow Risk', [104] = 'Silent Probe',
  [105] = 'Capture Drops', [106] = 'Script',
}

--- `Info`, `Warning` or `Error`.
function alertSeverityLabel(level)
  return LEVELS[tonumber(level)] or tostring(level)
end

--- Such as `TCP SYN Flood`.
function alertTypeLabel(kind)
  return TYPES[tonumber(kind)] or tostring(kind)
end
