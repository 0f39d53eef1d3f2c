-- The machines on the link, by MAC. `mac` opens one.
local data = require 'ui.data'
local ethertypes = require 'ui.ethertypes'
local format = require 'ui.format'
local forms = require 'ui.forms'
local links = require 'ui.links'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local function router_tag(device)
  return device.router and parts.tag('router', 'info', 'It forwards for others, whose addresses are not listed as its own')
end

local function vendor_of(device)
  return device.vendor or device.privateMac and parts.text('Private MAC', 'muted', 'Set by software, so it has no vendor and may change')
end

local function other_protocols(device)
  return table.concat(list.map(device.ethertypes, ethertypes.name), ', ')
end

local function address_link(address)
  return address.inMemory and links.host(address.key) or parts.text(address.key, 'name muted', 'Not in memory')
end

--- Its latest IPv4 address, which is what people know a machine by.
local function addresses_cell(device)
  local shown = list.find(device.addresses, function(address) return not address.ip:find(':') end) or device.addresses[1]
  if not shown then return parts.muted(#device.ethertypes > 0 and 'None; ' .. other_protocols(device) or 'None seen') end
  local more = #device.addresses - 1
  return parts.pair(address_link(shown), more > 0 and parts.text('+' .. more, 'aside', format.counted(more, 'more address', 'more addresses')))
end

local function seen_column(label, field, priority)
  return { label = label, class = 'number', sort = field, priority = priority, cell = function(row) return parts.time(row[field]) end }
end

local COLUMNS = {
  { label = 'Device', class = 'fill wider', sort = 'name', ascending = true, cell = function(device)
    return parts.pair(links.device(device.mac, device.name), router_tag(device))
  end },
  { label = 'Addresses', class = 'fill', cell = addresses_cell },
  { label = 'MAC', class = 'narrow', sort = 'mac', ascending = true, priority = 3, cell = function(device) return device.mac end },
  { label = 'Vendor', class = 'fill', sort = 'vendor', ascending = true, priority = 2, cell = vendor_of },
  { label = 'System', class = 'narrow', sort = 'os', ascending = true, priority = 2, cell = function(device) return device.os end },
  seen_column('First seen', 'first', 3),
  seen_column('Last seen', 'last', 2),
  { label = 'Traffic', class = 'number', sort = 'bytes', cell = function(device) return format.bytes(device.bytes) end },
}

local function list_view()
  local text = url.param('text')
  local content, answer = tables.paged({
    label = 'Devices',
    path = data.path('/devices'),
    query = { text = text },
    columns = COLUMNS,
    key = function(device) return device.mac end,
    tools = {
      part = 'text_search', action = url.page('devices', { ifname = false }), ifname = data.interface.name, text = text,
      label = 'Find devices', placeholder = 'MAC, address, name, vendor or system',
    },
    empty = text and parts.empty('No devices match', 'Try less of the text, or clear it.', 'search')
      or data.interface.packets > 0 and parts.empty('No devices', 'This traffic carries no MAC addresses.', 'router') or nil,
  })
  return { subtitle = format.counted(answer.total, 'device'), content }
end

local function forget_button(device)
  local kind = data.interface.type
  return data.is_admin and kind ~= 'historical' and kind ~= 'merged' and forms.action({
    api = 'DELETE ' .. data.path('/devices/' .. device.mac), submit = 'Forget', icon = 'trash', risky = true,
    done = 'Device forgotten', next = url.page('devices'), confirm = 'Forget ' .. device.mac .. '? It counts as new if it sends again.',
  })
end

local function device_view(mac)
  local found = data.traffic('/devices', { text = mac, limit = 10 }).items
  local device = list.find(found, function(each) return each.mac == mac:lower() end)
    or data.refuse('not-found', 'No device with the MAC ' .. mac .. ' is known on this interface.', 'No such device')
  return {
    title = device.name or device.mac,
    tags = router_tag(device),
    actions = { parts.button({ text = 'All devices', icon = 'arrow-left', href = url.page('devices') }), forget_button(device) },
    parts.panel({
      title = 'Identity',
      parts.facts({
        { 'MAC', links.flows_with('mac', device.mac) },
        { 'Vendor', vendor_of(device) },
        { 'System', device.os },
        { 'Besides IP', other_protocols(device) },
        { 'Sent', format.traffic(device.sent) },
        { 'Received', format.traffic(device.received) },
        { 'First seen', parts.time(device.first) },
        { 'Last seen', parts.time(device.last) },
      }),
    }),
    parts.panel({
      title = 'Addresses',
      note = 'the latest first',
      flush = true,
      tables.plain({
        label = 'Addresses',
        rows = device.addresses,
        columns = { { label = 'Address', class = 'fill', cell = address_link }, seen_column('First seen', 'first', 2), seen_column('Last seen', 'last') },
        empty = parts.empty('No addresses', 'It has sent no IP packet from an address of its own.'),
      }),
    }),
  }
end

page.show({
  title = 'Devices',
  live = true,
  build = function()
    local mac = url.param('mac')
    return mac and device_view(mac) or list_view()
  end,
})
