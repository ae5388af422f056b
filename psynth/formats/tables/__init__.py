"""Truth tables as spreadsheets, Markdown and Logisim write them."""
