-- What a host's page shows once the host has left memory, if it is saved.
local data = require 'ui.data'
local format = require 'ui.format'
local forms = require 'ui.forms'
local parts = require 'ui.parts'

local saved_host = {}

--- The view, or nil if the host is not saved.
function saved_host.view(key)
  local path = data.path('/saved-hosts/' .. wiretop.url_encode(key))
  local saved = wiretop.get(path)
  return saved and {
    title = saved.name or saved.key,
    live = false,
    tags = parts.tag('idle'),
    subtitle = 'It has left memory. Its counters are kept for an hour, and it gets them back if it returns.',
    actions = { data.is_admin and forms.action({ api = 'POST ' .. path .. '/restore', submit = 'Restore', icon = 'arrow-counterclockwise', done = 'Restored' }) },
    parts.panel({
      title = 'As last saved',
      parts.facts({ { 'Address', saved.key }, { 'Sent', format.traffic(saved.sent) }, { 'Received', format.traffic(saved.received) } }),
    }),
  }
end

return saved_host
