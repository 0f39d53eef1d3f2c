-- Who gets alerts: this machine's syslog, syslog servers and webhooks.
local data = require 'ui.data'
local format = require 'ui.format'
local forms = require 'ui.forms'
local kinds = require 'ui.alerts.kinds'
local page = require 'ui.page'
local parts = require 'ui.parts'
local sections = require 'ui.alerts.sections'
local tables = require 'ui.tables'
local url = require 'ui.url'

local function outcome(recipient, syslog_is_on)
  if not recipient.active then return parts.muted(syslog_is_on and 'Not in use: there is no such socket' or 'Turned off') end
  return {
    recipient.error and { parts.tag('Failing', 'bad'), ' ' .. format.sentence(recipient.error) .. ' ' },
    recipient.lastDelivered and { format.count(recipient.delivered) .. ' delivered, the last at ', parts.time(recipient.lastDelivered) }
      or parts.muted('Nothing delivered yet'),
    recipient.failed > 0 and { ' ', parts.tag(format.count(recipient.failed) .. ' given up', 'warn') },
  }
end

local function actions(recipient, syslog_is_on)
  local route = ' /alert-recipients/' .. recipient.id
  return parts.toolbar({
    forms.action({ api = 'POST' .. route .. '/test', submit = 'Send test', icon = 'send', done = 'Test sent' }),
    recipient.kind == 'local-syslog'
      and forms.action({ api = 'PATCH /preferences', values = { alerts_syslog = syslog_is_on and 0 or 1 }, submit = syslog_is_on and 'Turn off' or 'Turn on' })
      or forms.action({
        api = 'DELETE' .. route, submit = 'Remove', risky = true, done = 'Removed', next = url.here(),
        confirm = 'Stop sending alerts to ' .. recipient.name .. '?',
      }),
  })
end

local function add_panel()
  return parts.panel({
    title = 'Add a webhook or a syslog server',
    forms.form({
      api = 'POST /alert-recipients', submit = 'Add recipient', done = 'Recipient added',
      { name = 'url', label = 'Address', required = true, maxlength = 2048, autocomplete = 'off',
        help = 'https://HOST/PATH for a webhook; udp://HOST:514 or tcp://HOST:514 for a syslog server.' },
      { name = 'name', label = 'Name', placeholder = 'Optional', maxlength = 128, autocomplete = 'off' },
      { name = 'minLevel', label = 'Gets', type = 'select', value = 'warning', options = kinds.LEAST_LEVELS },
      { name = 'secret', label = 'Secret', type = 'password', placeholder = 'Optional', maxlength = 256, autocomplete = 'new-password',
        help = "Signs a webhook's body, in the header X-Wiretop-Signature." },
    }),
  })
end

page.show({
  title = 'Alerts',
  section = 'show_alerts',
  admin = true,
  interface = false,
  build = function()
    local syslog_is_on = data.get('/preferences').alerts_syslog == 1
    return {
      subtitle = 'Recipients hear when an alert opens and when it closes. A failed delivery is tried again for an hour.',
      tabs = sections.tabs(),
      parts.panel({
        title = 'Recipients',
        flush = true,
        tables.plain({
          label = 'Recipients',
          rows = data.get('/alert-recipients'),
          key = function(recipient) return recipient.id end,
          columns = {
            { label = 'Recipient', class = 'wrap', cell = function(recipient) return { recipient.name, ' ', parts.muted(recipient.address) } end },
            { label = 'Gets', class = 'narrow', priority = 2, cell = function(recipient) return kinds.label(kinds.LEAST_LEVELS, recipient.minLevel) end },
            { label = 'Delivery', class = 'wrap', cell = function(recipient) return outcome(recipient, syslog_is_on) end },
            { label = 'Change', class = 'narrow alert-actions', cell = function(recipient) return actions(recipient, syslog_is_on) end },
          },
        }),
      }),
      add_panel(),
    }
  end,
})
