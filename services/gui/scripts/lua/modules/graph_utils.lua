-- Global helpers for series and bars. Loads `lua_utils`.
require 'lua_utils'

--- The path of an interface's RRD, or with a host key that of a host's. `file` is such as `bytes.rrd`.
function getRRDName(interface_id, host, file)
  local folder = ntop.getDirs().workingdir .. '/' .. interface_id .. '/rrd/'
  return folder .. (host and host .. '/' or '') .. file
end

--- The markup of a bar that shows two amounts side by side.
function breakdownMarkup(sent, sent_label, received, received_label)
  local share = sent + received > 0 and round(sent * 100 / (sent + received)) or 0
  local part = "<div class='progress-bar %s' style='width: %d%%;'>%s</div>"
  return "<div class='progress'>"
    .. part:format('progress-bar-warning bg-warning', share, wiretop.escape(sent_label))
    .. part:format('progress-bar-info bg-info', 100 - share, wiretop.escape(received_label))
    .. '</div>'
end

--- Prints that bar.
function breakdownBar(sent, sent_label, received, received_label)
  print(breakdownMarkup(sent, sent_label, received, received_label))
end
