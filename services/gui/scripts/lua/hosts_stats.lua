-- The hosts in memory. ntopng's parameters become a filter, which the user can then edit.
local filter = require 'ui.filter'
local format = require 'ui.format'
local host_table = require 'ui.host_table'
local page = require 'ui.page'
local parts = require 'ui.parts'
local url = require 'ui.url'

local mode = url.choice('mode', { 'all', 'local', 'remote' })

local function preset()
  -- ntopng numbers its applications as well as naming them.
  local protocol = url.integer('protocol', 0, 65535)
  return {
    replaces = { 'protocol', 'net', 'asn', 'country', 'vlan' },
    text = filter.all({
      filter.test('app', protocol and interface.getNdpiProtoName(protocol) or url.param('protocol')),
      filter.test('net', url.param('net')),
      filter.test('asn', url.param('asn')),
      filter.test('country', url.param('country')),
      filter.test('vlan', url.param('vlan')),
    }),
  }
end

local function mode_choice(text, value)
  return { text = text, href = url.here({ mode = value ~= 'all' and value, currentPage = false }), current = mode == value }
end

page.show({
  title = 'Hosts',
  live = true,
  build = function()
    local content, answer = host_table.build({
      scope = mode ~= 'all' and mode or nil,
      preset = preset(),
      empty = mode == 'local' and host_table.no_local_hosts() or nil,
    })
    return {
      subtitle = format.counted(answer and answer.total or 0, mode == 'all' and 'host' or mode .. ' host'),
      actions = parts.segments('Location', { mode_choice('All', 'all'), mode_choice('Local', 'local'), mode_choice('Remote', 'remote') }),
      content,
    }
  end,
})
