tool_sources += []
