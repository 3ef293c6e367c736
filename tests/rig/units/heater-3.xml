<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="Heater" instantiationToken="{heater}">
  <CoSimulation modelIdentifier="heater"/>
  <DefaultExperiment startTime="5"/>
  <ModelVariables>
    <Float64 name="Q" valueReference="0" causality="input" unit="W" start="0"/>
    <Float32 name="door" valueReference="1" causality="input" start="0"/>
    <Float64 name="T" valueReference="2" causality="output" unit="degC"><Alias name="sensor.T"/></Float64>
    <Float64 name="clock[1,2]" valueReference="3"/>
    <Float32 name="gain" valueReference="4" causality="parameter" variability="fixed" start="0.5"/>
    <Float64 name="tau" valueReference="5" causality="parameter" variability="fixed" start="10"/>
    <Float64 name="faultTime" valueReference="6" causality="parameter" variability="fixed" start="0"/>
    <UInt8 name="fault" valueReference="7" causality="parameter" variability="fixed" start="0"/>
    <Boolean name="chatty" valueReference="8" causality="parameter" variability="fixed" start="false"/>
    <String name="label" valueReference="9" causality="parameter" variability="fixed"><Start value=""/></String>
    <Float64 name="profile" valueReference="10" causality="output"><Dimension start="3"/></Float64>
  </ModelVariables>
</fmiModelDescription>
