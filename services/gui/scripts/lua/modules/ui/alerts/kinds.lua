-- Names and tones of alert types and levels.
local list = require 'ui.list'
local parts = require 'ui.parts'

local kinds = {}

--- Arrays of {value, label}, as a form's `options`.
kinds.TYPES = {
  { 'syn-flood', 'SYN flood' }, { 'flow-flood', 'Flow flood' }, { 'port-scan', 'Port scan' }, { 'host-scan', 'Host scan' },
  { 'listed-host', 'Listed host' }, { 'new-device', 'New device' }, { 'flow-risk', 'Flow risk' }, { 'threshold', 'Threshold' },
  { 'silent-probe', 'Silent probe' }, { 'capture-drops', 'Capture drops' }, { 'script', 'Script' },
}
kinds.LEVELS = { { 'info', 'Info' }, { 'warning', 'Warning' }, { 'error', 'Error' } }
kinds.LEAST_LEVELS = { { 'info', 'Every level' }, { 'warning', 'Warnings and errors' }, { 'error', 'Errors' } }
kinds.TONES = { info = 'info', warning = 'warn', error = 'bad' }

function kinds.label(options, value)
  local option = list.find(options, function(each) return each[1] == value end)
  return option and option[2]
end

--- The options, after one that stands for none of them.
function kinds.or_any(options, label)
  return { { '', label }, table.unpack(options) }
end

function kinds.level_tag(level)
  return parts.tag(kinds.label(kinds.LEVELS, level), kinds.TONES[level])
end

return kinds
