<TileConfiguration>
  <BoardSize height="5" width="12" />
  <GlueFunction>
    <Function>
      <Labels L1="N" />
      <Strength>1</Strength>
    </Function>
    <Function>
      <Labels L1="E" />
      <Strength>1</Strength>
    </Function>
  </GlueFunction>
  <PreviewTiles />
  <TileData>
    <Tile>
      <Location x="5" y="3" />
      <Color>cc79a7</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue>E</EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>False</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="6" y="3" />
      <Color>cc79a7</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue>E</WestGlue>
      <Concrete>False</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="0" y="4" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="0" y="3" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="0" y="2" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="0" y="1" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="0" y="0" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="1" y="4" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="1" y="2" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="1" y="1" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="1" y="0" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="2" y="4" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="2" y="1" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="2" y="0" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="3" y="4" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="4" y="4" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="4" y="0" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="5" y="4" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="6" y="0" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="7" y="4" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="7" y="3" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="7" y="1" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="7" y="0" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="8" y="4" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="8" y="3" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="9" y="4" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="9" y="3" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="9" y="1" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="9" y="0" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="10" y="1" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="10" y="0" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="11" y="4" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="11" y="3" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="11" y="2" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="11" y="1" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
    <Tile>
      <Location x="11" y="0" />
      <Color>686868</Color>
      <NorthGlue> </NorthGlue>
      <EastGlue> </EastGlue>
      <SouthGlue> </SouthGlue>
      <WestGlue> </WestGlue>
      <Concrete>True</Concrete>
      <Label>0</Label>
    </Tile>
  </TileData>
  <Commands />
  <Psynth>{"format": 1, "clock": "dlur", "cycles": 1, "inputs": {"S": 3, "R": 5, "C": 8}, "outputs": {"M": 6, "~M": 10}, "states": {"0": [{"x": 5, "y": 1, "w": 2, "h": 1}], "1": [{"x": 9, "y": 2, "w": 2, "h": 1}]}, "spec": {"name": "latch", "rails": "single", "inputs": ["S", "C", "R"], "outputs": ["M", "~M"], "state": ["Q"], "sliders": 1, "table": "Q S C R | Q M ~M\n- 1 0 0 | 1 1 0\n- 0 1 0 | 0 0 1\n0 0 0 1 | 0 0 1\n1 0 0 1 | 1 1 0\n"}, "size": [12, 5]}</Psynth>
</TileConfiguration>
