<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="model" name="A three-species chain with an Allee effect, a refuge and alternative food">
    <annotation>
      <domain xmlns="urn:nullcline">nonnegative</domain>
    </annotation>
    <listOfCompartments>
      <compartment id="habitat" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="x" name="prey" compartment="habitat" initialConcentration="0.8" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="y" name="intermediate predator" compartment="habitat" initialConcentration="0.4" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="z" name="top predator" compartment="habitat" initialConcentration="0.2" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="a1" name="attack rate on the prey" value="5" constant="true"/>
      <parameter id="a2" name="attack rate on the intermediate predator" value="1" constant="true"/>
      <parameter id="b1" name="saturation of the intermediate predator" value="3" constant="true"/>
      <parameter id="b2" name="saturation of the top predator" value="5" constant="true"/>
      <parameter id="d1" name="death rate of the intermediate predator" value="0.4" constant="true"/>
      <parameter id="d2" name="death rate of the top predator" value="0.1" constant="true"/>
      <parameter id="m" name="share of the prey in the refuge" value="0.05" constant="true"/>
      <parameter id="theta" name="strength of the Allee effect" value="0.01" constant="true"/>
      <parameter id="A" name="supply of alternative food" value="0.01" constant="true"/>
      <parameter id="rho" name="the top predator&apos;s share of that food" value="0.08" constant="true"/>
    </listOfParameters>
    <listOfRules>
      <rateRule variable="x">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <divide/>
              <apply>
                <times/>
                <apply>
                  <power/>
                  <ci> x </ci>
                  <cn type="integer"> 2 </cn>
                </apply>
                <apply>
                  <plus/>
                  <cn type="integer"> 1 </cn>
                  <apply>
                    <times/>
                    <cn type="integer"> -1 </cn>
                    <ci> x </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <plus/>
                <ci> theta </ci>
                <ci> x </ci>
              </apply>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <cn type="integer"> -1 </cn>
                <ci> a1 </ci>
                <ci> x </ci>
                <ci> y </ci>
                <apply>
                  <plus/>
                  <cn type="integer"> 1 </cn>
                  <apply>
                    <times/>
                    <cn type="integer"> -1 </cn>
                    <ci> m </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <plus/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <times/>
                  <ci> b1 </ci>
                  <ci> x </ci>
                  <apply>
                    <plus/>
                    <cn type="integer"> 1 </cn>
                    <apply>
                      <times/>
                      <cn type="integer"> -1 </cn>
                      <ci> m </ci>
                    </apply>
                  </apply>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="y">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <cn type="integer"> -1 </cn>
              <ci> d1 </ci>
              <ci> y </ci>
            </apply>
            <apply>
              <times/>
              <ci> A </ci>
              <ci> y </ci>
              <apply>
                <plus/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <times/>
                  <cn type="integer"> -1 </cn>
                  <ci> rho </ci>
                </apply>
              </apply>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <cn type="integer"> -1 </cn>
                <ci> a2 </ci>
                <ci> y </ci>
                <ci> z </ci>
              </apply>
              <apply>
                <plus/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <times/>
                  <ci> b2 </ci>
                  <ci> y </ci>
                </apply>
              </apply>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> a1 </ci>
                <ci> x </ci>
                <ci> y </ci>
                <apply>
                  <plus/>
                  <cn type="integer"> 1 </cn>
                  <apply>
                    <times/>
                    <cn type="integer"> -1 </cn>
                    <ci> m </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <plus/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <times/>
                  <ci> b1 </ci>
                  <ci> x </ci>
                  <apply>
                    <plus/>
                    <cn type="integer"> 1 </cn>
                    <apply>
                      <times/>
                      <cn type="integer"> -1 </cn>
                      <ci> m </ci>
                    </apply>
                  </apply>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="z">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <cn type="integer"> -1 </cn>
              <ci> d2 </ci>
              <ci> z </ci>
            </apply>
            <apply>
              <times/>
              <ci> A </ci>
              <ci> rho </ci>
              <ci> z </ci>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> a2 </ci>
                <ci> y </ci>
                <ci> z </ci>
              </apply>
              <apply>
                <plus/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <times/>
                  <ci> b2 </ci>
                  <ci> y </ci>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
    </listOfRules>
  </model>
</sbml>
