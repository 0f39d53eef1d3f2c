-- The display strings in ntopng 1.2's tables. Each is HTML, so text from the network is escaped here.
require 'graph_utils'

local cells = {}
local request = wiretop.request

function cells.url(page, name, value)
  return ('%s/lua/%s.lua?%s=%s&ifname=%s'):format(
    request.prefix, page, name, wiretop.url_encode(value):gsub('%%3A', ':'):gsub('%%40', '@'),
    wiretop.url_encode(request.interface.name))
end

function cells.link(text, page, name, value)
  return ("<a href='%s'>%s</a>"):format(wiretop.escape(cells.url(page, name, value)), wiretop.escape(text))
end

function cells.throughput(rate)
  return bitsToSize(8 * rate.bytes)
end

function cells.duration(seconds)
  return wiretop.escape(secondsToTime(seconds))
end

return cells
