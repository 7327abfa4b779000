<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="model" name="An Allee effect with a Holling type IV response">
    <annotation>
      <domain xmlns="urn:nullcline">nonnegative</domain>
    </annotation>
    <listOfCompartments>
      <compartment id="habitat" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="X" name="prey" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="Y" name="predator" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="rho" name="prey growth rate" value="1" constant="true"/>
      <parameter id="kappa" name="prey carrying capacity" value="1" constant="true"/>
      <parameter id="zeta" name="density at which the Allee loss halves" value="0.3" constant="true"/>
      <parameter id="alpha" name="attack coefficient" value="0.6" constant="true"/>
      <parameter id="delta" name="predator death rate" value="0.1" constant="true"/>
      <parameter id="phi" name="severity of the Allee effect" value="0.2" constant="true"/>
      <parameter id="beta" name="protection given by the environment" value="0.7" constant="true"/>
      <parameter id="sigma" name="conversion of prey into predators" value="0.2" constant="true"/>
    </listOfParameters>
    <listOfRules>
      <rateRule variable="X">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci> X </ci>
              <ci> rho </ci>
              <apply>
                <plus/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <divide/>
                  <apply>
                    <times/>
                    <cn type="integer"> -1 </cn>
                    <ci> X </ci>
                  </apply>
                  <ci> kappa </ci>
                </apply>
                <apply>
                  <divide/>
                  <apply>
                    <times/>
                    <cn type="integer"> -1 </cn>
                    <ci> phi </ci>
                  </apply>
                  <apply>
                    <plus/>
                    <ci> X </ci>
                    <ci> zeta </ci>
                  </apply>
                </apply>
              </apply>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <cn type="integer"> -1 </cn>
                <ci> X </ci>
                <ci> Y </ci>
                <ci> alpha </ci>
              </apply>
              <apply>
                <plus/>
                <ci> beta </ci>
                <apply>
                  <power/>
                  <ci> X </ci>
                  <cn type="integer"> 2 </cn>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="Y">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <cn type="integer"> -1 </cn>
              <ci> Y </ci>
              <ci> delta </ci>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> X </ci>
                <ci> Y </ci>
                <ci> sigma </ci>
              </apply>
              <apply>
                <plus/>
                <ci> beta </ci>
                <apply>
                  <power/>
                  <ci> X </ci>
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
