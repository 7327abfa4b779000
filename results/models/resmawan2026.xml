<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="model" name="Group defence, and alternative food with a cost">
    <annotation>
      <domain xmlns="urn:nullcline">nonnegative</domain>
    </annotation>
    <listOfCompartments>
      <compartment id="habitat" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="N" name="prey" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="P" name="predator" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="r" name="prey growth rate when rare" value="1" constant="true"/>
      <parameter id="K" name="prey carrying capacity" value="10" constant="true"/>
      <parameter id="alpha" name="attack coefficient" value="1" constant="true"/>
      <parameter id="beta" name="baseline saturation of feeding" value="1" constant="true"/>
      <parameter id="kappa" name="handling time of the other food, relative to prey" value="0.5" constant="true"/>
      <parameter id="m" name="skill at finding the other food" value="1" constant="true"/>
      <parameter id="A" name="supply of the other food (varied)" value="0.1" constant="true"/>
      <parameter id="mu" name="strength of group defence (varied)" value="0.01" constant="true"/>
      <parameter id="zeta" name="conversion of food into predators" value="0.5" constant="true"/>
      <parameter id="delta" name="predator death rate" value="0.4" constant="true"/>
      <parameter id="theta" name="extra deaths per unit of the other food" value="0.1" constant="true"/>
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
                  <ci> K </ci>
                </apply>
              </apply>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <cn type="integer"> -1 </cn>
                <ci> N </ci>
                <ci> P </ci>
                <ci> alpha </ci>
              </apply>
              <apply>
                <plus/>
                <ci> beta </ci>
                <apply>
                  <times/>
                  <ci> mu </ci>
                  <apply>
                    <power/>
                    <ci> N </ci>
                    <cn type="integer"> 2 </cn>
                  </apply>
                </apply>
                <apply>
                  <times/>
                  <ci> A </ci>
                  <ci> kappa </ci>
                  <ci> m </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="P">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <cn type="integer"> -1 </cn>
              <ci> P </ci>
              <apply>
                <plus/>
                <ci> delta </ci>
                <apply>
                  <times/>
                  <ci> A </ci>
                  <ci> m </ci>
                  <ci> theta </ci>
                </apply>
              </apply>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> P </ci>
                <ci> zeta </ci>
                <apply>
                  <plus/>
                  <ci> N </ci>
                  <apply>
                    <times/>
                    <ci> A </ci>
                    <ci> m </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <plus/>
                <ci> beta </ci>
                <apply>
                  <times/>
                  <ci> mu </ci>
                  <apply>
                    <power/>
                    <ci> N </ci>
                    <cn type="integer"> 2 </cn>
                  </apply>
                </apply>
                <apply>
                  <times/>
                  <ci> A </ci>
                  <ci> kappa </ci>
                  <ci> m </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
    </listOfRules>
  </model>
</sbml>
