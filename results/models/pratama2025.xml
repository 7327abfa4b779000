<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="model" name="Holling type III predation on prey that fight back">
    <annotation>
      <domain xmlns="urn:nullcline">nonnegative</domain>
    </annotation>
    <listOfCompartments>
      <compartment id="habitat" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="N" name="prey" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="V" name="predator" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="r" name="prey growth rate when rare" value="1.5" constant="true"/>
      <parameter id="k" name="prey carrying capacity" value="100" constant="true"/>
      <parameter id="beta" name="largest capture rate" value="0.4" constant="true"/>
      <parameter id="a" name="square of the prey density at half saturation" value="2" constant="true"/>
      <parameter id="delta" name="predator death rate" value="0.025" constant="true"/>
      <parameter id="c" name="predator losses to each unit of prey that fights back" value="0.0008" constant="true"/>
    </listOfParameters>
    <listOfRules>
      <rateRule variable="N">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci> N </ci>
              <ci> r </ci>
              <apply>
                <plus/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <divide/>
                  <apply>
                    <times/>
                    <cn type="integer"> -1 </cn>
                    <ci> N </ci>
                  </apply>
                  <ci> k </ci>
                </apply>
              </apply>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <cn type="integer"> -1 </cn>
                <ci> V </ci>
                <ci> beta </ci>
                <apply>
                  <power/>
                  <ci> N </ci>
                  <cn type="integer"> 2 </cn>
                </apply>
              </apply>
              <apply>
                <plus/>
                <ci> a </ci>
                <apply>
                  <power/>
                  <ci> N </ci>
                  <cn type="integer"> 2 </cn>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="V">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <cn type="integer"> -1 </cn>
              <ci> V </ci>
              <ci> delta </ci>
            </apply>
            <apply>
              <times/>
              <cn type="integer"> -1 </cn>
              <ci> N </ci>
              <ci> V </ci>
              <ci> c </ci>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> V </ci>
                <ci> beta </ci>
                <apply>
                  <power/>
                  <ci> N </ci>
                  <cn type="integer"> 2 </cn>
                </apply>
              </apply>
              <apply>
                <plus/>
                <ci> a </ci>
                <apply>
                  <power/>
                  <ci> N </ci>
                  <cn type="integer"> 2 </cn>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
    </listOfRules>
  </model>
</sbml>
