-- Tables and bars that hosts and interfaces share.
local charts = require 'ui.charts'
local format = require 'ui.format'
local links = require 'ui.links'
local list = require 'ui.list'
local parts = require 'ui.parts'
local tables = require 'ui.tables'

local breakdowns = {}

--- The most rows of a table that is not paged.
breakdowns.MAX_ROWS = 100

local SIZE_BUCKETS = {
  'Up to 64 B',
  '65 to 128 B',
  '129 to 256 B',
  '257 to 512 B',
  '513 to 1,024 B',
  '1,025 to 1,518 B',
  '1,519 to 2,500 B',
  '2,501 to 6,500 B',
  '6,501 to 9,000 B',
  'Over 9,000 B',
}
local STANDARD_FRAME_BUCKETS = 6

--- Packets by size. Buckets for jumbo frames appear only when they hold some.
function breakdowns.packet_sizes(counts, swatch)
  return charts.ranking({
    unit = 'count',
    empty = 'No packet sizes',
    reason = 'None were seen, or the source reports flows without them.',
    items = list.map(
      counts,
      function(count, bucket)
        return (count > 0 or bucket <= STANDARD_FRAME_BUCKETS)
          and { name = SIZE_BUCKETS[bucket], value = count, swatch = swatch }
      end
    ),
  })
end

--- A column of figures. `href_of(row)` says where they lead, if anywhere.
function breakdowns.column(label, text_of, href_of, priority)
  return {
    label = label,
    class = 'number',
    priority = priority,
    cell = function(row)
      local href = href_of and href_of(row)
      return href and links.figure(text_of(row), href) or text_of(row)
    end,
  }
end

--- A column of figures that the server sorts by its key `sort`.
function breakdowns.sortable(label, sort, priority, text_of, href_of)
  local column = breakdowns.column(label, text_of, href_of, priority)
  column.sort = sort
  return column
end

--- Rows of {name, href, sent, received}, with each one's share of them all.
function breakdowns.two_way(label, heading, rows)
  local function bytes_of(row) return row.sent.bytes + row.received.bytes end
  local function href_of(row) return row.href end
  local total = list.sum(rows, bytes_of)
  return tables.plain({
    label = label,
    rows = list.map(
      rows,
      function(row, position) return position <= breakdowns.MAX_ROWS and bytes_of(row) > 0 and row end
    ),
    key = function(row) return row.name end,
    columns = {
      { label = heading, class = 'fill', cell = function(row) return parts.link(row.name, row.href, 'name') end },
      {
        label = 'Share',
        class = 'fill',
        priority = 2,
        cell = function(row)
          local amounts = { { row.sent.bytes, 'sent' }, { row.received.bytes, 'received' } }
          return parts.bar(amounts, total, format.percent(bytes_of(row), total))
        end,
      },
      breakdowns.column(
        'Packets',
        function(row) return format.count(row.sent.packets + row.received.packets) end,
        href_of,
        2
      ),
      breakdowns.column('Sent', function(row) return format.bytes(row.sent.bytes) end, href_of),
      breakdowns.column('Received', function(row) return format.bytes(row.received.bytes) end, href_of),
      breakdowns.column('Traffic', function(row) return format.bytes(bytes_of(row)) end, href_of),
    },
  })
end

--- The answer of /flow-groups for `client,server`.
function breakdowns.talks(groups)
  local function href_of(group) return links.talk_url(group.keys[1], group.keys[2]) end
  local function host_column(label, position)
    return {
      label = label,
      class = 'fill',
      cell = function(group) return links.host(group.keys[position], group.labels[position]) end,
    }
  end
  return tables.plain({
    label = 'Pairs of hosts',
    rows = groups.items,
    key = href_of,
    columns = {
      host_column('Client', 1),
      host_column('Server', 2),
      breakdowns.column('Flows', function(group) return format.count(group.flows) end, href_of, 2),
      breakdowns.column('From client', function(group) return format.bytes(group.clientBytes) end, href_of, 2),
      breakdowns.column('From server', function(group) return format.bytes(group.serverBytes) end, href_of, 2),
      breakdowns.column('Traffic', function(group) return format.bytes(group.bytes) end, href_of),
    },
  })
end

--- `the largest 30 of 212`, or nil if all are on show.
function breakdowns.cut_note(shown, total)
  return total > shown and 'the largest ' .. format.count(shown) .. ' of ' .. format.count(total) or nil
end

return breakdowns
