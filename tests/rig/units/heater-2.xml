<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="&lt;b&gt;Heater" guid="{heater}">
  <CoSimulation modelIdentifier="heater" canHandleVariableCommunicationStepSize="true"/>
  <TypeDefinitions>
    <SimpleType name="Temperature"><Real unit="degC"/></SimpleType>
  </TypeDefinitions>
  <DefaultExperiment startTime="5" stepSize="0.5"/>
  <ModelVariables>
    <ScalarVariable name="Q" valueReference="0" causality="input" description="Power"><Real unit="W" start="0"/></ScalarVariable>
    <ScalarVariable name="door" valueReference="1" causality="input"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="T" valueReference="2" causality="output"><Real declaredType="Temperature"/></ScalarVariable>
    <ScalarVariable name="clock[1,2]" valueReference="3"><Real unit="s"/></ScalarVariable>
    <ScalarVariable name="gain" valueReference="4" causality="parameter" variability="fixed"><Real start="0.5"/></ScalarVariable>
    <ScalarVariable name="tau" valueReference="5" causality="parameter" variability="fixed"><Real unit="s" start="10"/></ScalarVariable>
    <ScalarVariable name="faultTime" valueReference="6" causality="parameter" variability="fixed"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="fault" valueReference="7" causality="parameter" variability="fixed"><Integer start="0"/></ScalarVariable>
    <ScalarVariable name="chatty" valueReference="8" causality="parameter" variability="fixed"><Boolean start="false"/></ScalarVariable>
    <ScalarVariable name="label" valueReference="9" causality="parameter" variability="fixed"><String start=""/></ScalarVariable>
  </ModelVariables>
</fmiModelDescription>
