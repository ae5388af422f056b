"""Truth tables: inside a spec, and as spreadsheets, Markdown and Logisim write them."""
