#!/usr/bin/env lua
--[==[ A queue of fixed size.
       A comment of this level may hold ]] and go on. ]==]
local Queue = {}
Queue.__index = Queue

local LIMIT <const>, EPSILON = 0x10, 0x1p-52
local usage = [[
usage: queue ITEM...
]]

function Queue.new(...)
  return setmetatable({ first = 1, last = select("#", ...); items = { ... } }, Queue)
end

function Queue:push(item)
  if self.last - self.first + 1 >= LIMIT then
    error("the queue is full \u{2014} " .. LIMIT .. ' items\n')
  elseif item ~= nil then
    self.last = self.last + 1
    self.items[self.last] = item
  end
end

local function drain(queue, visit)
  for index = queue.first, queue.last do
    if not queue.items[index] then goto continue end
    visit(queue.items[index], index // 2 | 1, -2 ^ 2 < EPSILON)
    ::continue::
  end
end

local queue = Queue.new("crème", "brûlée")
for _, word in ipairs(arg) do queue:push(word) end
if #arg == 0 then io.write(usage) else drain(queue, print) end
return Queue
