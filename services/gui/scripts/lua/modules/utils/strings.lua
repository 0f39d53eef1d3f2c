-- Strings. Loaded by `lua_utils`.

--- The pieces between the matches of a pattern, empty ones included.
function split(text, pattern)
  local pieces, start = {}, 1
  while true do
    local first, last = text:find(pattern, start)
    if not first or last < first then break end
    pieces[#pieces + 1] = text:sub(start, first - 1)
    start = last + 1
  end
  pieces[#pieces + 1] = text:sub(start)
  return pieces
end

--- Whether the text starts so. Also `string.starts`.
function starts(text, start)
  return text ~= nil and start ~= nil and text:sub(1, #start) == start
end

--- Whether the text ends so. Also `string.ends`.
function ends(text, ending)
  return text ~= nil and ending ~= nil and (ending == '' or text:sub(-#ending) == ending)
end

string.starts, string.ends, string.split = starts, ends, split

--- Whether the text holds the part, taken literally.
function string.contains(text, part)
  return text ~= nil and part ~= nil and text:find(part, 1, true) ~= nil
end

--- Whether it is nil or `""`.
function isEmptyString(text)
  return text == nil or text == ''
end

--- The text, cut to a length (24 by default) with `...` after it.
function shortenString(text, length)
  length = length or 24
  return #text > length and text:sub(1, length) .. '...' or text
end
