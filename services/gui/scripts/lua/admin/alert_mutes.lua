-- The mutes in force. `type`, `risk`, `host` and `peer` fill the form in.
local data = require 'ui.data'
local forms = require 'ui.forms'
local kinds = require 'ui.alerts.kinds'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local sections = require 'ui.alerts.sections'
local tables = require 'ui.tables'
local url = require 'ui.url'

local DURATIONS = { { '', 'Until it is removed' }, { 3600, 'An hour' }, { 86400, 'A day' }, { 7 * 86400, 'A week' }, { 30 * 86400, '30 days' } }

local COLUMNS = {
  { label = 'Alerts', class = 'wrap', cell = function(mute) return mute.risk or kinds.label(kinds.TYPES, mute.type) or 'Every type' end },
  { label = 'Hosts', class = 'wrap', cell = function(mute) return (mute.host or mute.peer) and list.join({ mute.host, mute.peer }, ' with ') or 'Any' end },
  { label = 'Until', class = 'narrow', priority = 2, cell = function(mute) return mute['until'] and parts.time(mute['until']) or parts.muted('Removed') end },
  { label = 'By', class = 'wrap', priority = 2, cell = function(mute) return list.join({ mute.by, mute.note }, ': ') end },
  { label = 'Remove', class = 'narrow alert-actions', cell = function(mute)
    return forms.action({
      api = 'DELETE /alert-mutes/' .. mute.id, icon = 'trash', label = 'Remove the mute', risky = true, done = 'Mute removed', next = url.here(),
    })
  end },
}

page.show({
  title = 'Alerts',
  section = 'show_alerts',
  admin = true,
  interface = false,
  build = function()
    return {
      subtitle = 'A mute closes the alerts that fit all that it names, and keeps new ones from opening.',
      tabs = sections.tabs(),
      parts.panel({
        title = 'Mutes',
        flush = true,
        tables.plain({ label = 'Mutes', rows = data.get('/alert-mutes'), columns = COLUMNS, empty = parts.empty('No mutes', 'Every alert is raised.', 'bell') }),
      }),
      parts.panel({
        title = 'Add a mute',
        forms.form({
          api = 'POST /alert-mutes', submit = 'Mute', done = 'Muted', next = url.page('admin/alert_mutes'),
          { name = 'type', label = 'Type', type = 'select', value = url.param('type'), options = kinds.or_any(kinds.TYPES, 'Every type') },
          { name = 'risk', label = 'Flow risk', value = url.param('risk'), placeholder = 'Any', maxlength = 128 },
          { name = 'host', label = 'Host or network', value = url.param('host'), placeholder = 'Any', help = 'At either end.' },
          { name = 'peer', label = 'At the other end', value = url.param('peer'), placeholder = 'Any' },
          { name = 'seconds', label = 'For', type = 'select', json = 'number', empty = 'null', options = DURATIONS },
          { name = 'note', label = 'Note', placeholder = 'Optional', maxlength = 128, autocomplete = 'off' },
        }),
      }),
    }
  end,
})
